"""The changes that a user can make to open series, and the series that can be derived from them."""
