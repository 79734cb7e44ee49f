"""Fast exact algebra on real expressions: the parts from which tidying and integration are built."""
