"""Benchmarks. Each compares its cases in one run, in turn, and reports medians and ratios."""
