"""Contracts, and the deals that make, pass on and change them."""
