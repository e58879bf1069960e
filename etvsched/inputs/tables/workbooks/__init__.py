"""What the spreadsheet formats share: number formats, cell values, zip packages and XML."""
