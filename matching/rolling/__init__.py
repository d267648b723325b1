"""Rolling matching (滚动撮合): continuous trading by price, then time."""
