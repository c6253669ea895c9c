"""The HTML report, plots, notices and exports. All are read from the warehouse's public views."""
