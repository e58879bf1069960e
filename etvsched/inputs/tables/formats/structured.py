"""The binary and markup formats. A new one is a file here and a line in FORMATS."""

from etvsched.inputs.tables.formats import excel_xml, html, ods, xls, xlsb, xlsx
from etvsched.inputs.tables.formats.format import Format

FORMATS = (  # the first that recognises a file reads it
    Format(".ods workbook", ods.recognises, ods.sheets),
    Format(".xlsb workbook", xlsb.recognises, xlsb.sheets),
    Format(".xlsx workbook", xlsx.recognises, xlsx.sheets),
    Format("old .xls workbook", xls.recognises, xls.sheets),
    Format("Excel 2003 XML workbook", excel_xml.recognises, excel_xml.sheets),
    Format("HTML page", html.recognises, html.sheets, html.decode),
)
