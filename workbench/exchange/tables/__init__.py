"""Tables as people save them: text or workbooks, with their headings, numbers and units."""
