"""Series in ball arithmetic, for the problems that have no closed form."""
