"""The pages: each public module or package here exports `blueprint`."""
