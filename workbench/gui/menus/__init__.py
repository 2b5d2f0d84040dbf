"""The menus, one a file."""
