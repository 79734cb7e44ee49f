"""The moves that methods share: divide, substitute, solve for the unknown, recover what was lost."""
