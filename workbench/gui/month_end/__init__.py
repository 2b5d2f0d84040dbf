"""Month end in the window: closing a month, correcting one, and the banner of flagged months."""
