"""What the engineer hands on: the workbook, the printable report, lines and lists."""
