"""The colours of the report and the workbook, which people with colour blindness tell apart."""

BLUE, SKY, RED, GREEN = "#0072b2", "#56b4e9", "#d55e00", "#009e73"
AMBER, GREY, INK, NAVY = "#e69f00", "#a9b1ba", "#1c2530", "#17405e"
PINK = "#cc79a7"
COMPLIANCE = (BLUE, "#f0c442", RED)  # as planned, planned and not mined, mined and not planned
