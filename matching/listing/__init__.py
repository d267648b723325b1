"""Listings (挂牌): one side names its terms, and the other takes them."""
