"""What people read: the HTML report, the workbook, and zone and GIS files."""
