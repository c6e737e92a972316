#!/usr/bin/env python3
"""Writes the workbooks in this folder. Needs openpyxl, XlsxWriter, and LibreOffice with its uno module.

Each has the same cells, which writers_test.go lists.
"""
import datetime
import pathlib
import subprocess
import tempfile
import time

import openpyxl
import uno
import xlsxwriter
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.connection import NoConnectException

HERE = pathlib.Path(__file__).resolve().parent
DAY = datetime.datetime(2024, 2, 29)
# Column A of the sheet Cells: a value and its number format.
CELLS = [
    ("Zoë & <Sons> \"Ltd\" 生命", "General"),
    ("two\nlines", "General"),
    ("00123", "@"),
    (123, "00000"),
    (0.035, "0.00%"),
    (DAY, "dd/mm/yyyy"),
    (-1234567.891, "#,##0.00"),
    (1e-7, "0.00E+00"),
    (True, "General"),
    (12.34, '0.00" days"'),
    ("=A4*2", "General"),
    ("=A3&\"x\"", "General"),
    ("=1/0", "General"),
    ("=\"\"", "General"),
    ("=A4>1", "General"),
]
# Enough text, narrow and wide, to run over many Continue records of an .xls.
LIST = [(f"{'Ω' if i % 3 else 'P'}{i:04}" + "x" * (i % 40), i, i / 100, -i, i / 7) for i in range(500)]


def with_openpyxl(path):
    book = openpyxl.Workbook(iso_dates=True)
    cells = book.active
    cells.title = "Cells"
    for row, (value, code) in enumerate(CELLS, 1):
        cells.cell(row, 1, value).number_format = code
    cells.row_dimensions[2].hidden = True
    cells.merge_cells("C1:D2")
    rows = book.create_sheet("List")
    rows.sheet_state = "hidden"
    for row in LIST:
        rows.append(row)
    book.save(path)


def with_xlsxwriter(path):
    with xlsxwriter.Workbook(path, {"date_1904": True}) as book:
        cells = book.add_worksheet("Cells")
        for row, (value, code) in enumerate(CELLS):
            cells.write(row, 0, value, book.add_format({"num_format": code}))
        cells.write_rich_string(1, 0, "two\n", book.add_format({"bold": True}), "lines")
        cells.set_row(1, options={"hidden": True})
        cells.merge_range("C1:D2", "", book.add_format())
        rows = book.add_worksheet("List")
        rows.hide()
        for at, row in enumerate(LIST):
            rows.write_row(at, 0, row)


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def with_libreoffice(source):
    with tempfile.TemporaryDirectory() as profile:
        pipe = f"pipe,name={pathlib.Path(profile).name};urp;"
        office = subprocess.Popen(["soffice", f"-env:UserInstallation=file://{profile}", "--headless", f"--accept={pipe}"])
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        while office.poll() is None:
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.5)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        book = desktop.loadComponentFromURL(source.as_uri(), "_blank", 0, properties(Hidden=True))
        book.calculateAll()
        xlsx, xls = "Calc MS Excel 2007 XML", "MS Excel 97"
        book.storeToURL((HERE / "libreoffice.xlsx").as_uri(), properties(FilterName=xlsx))
        book.storeToURL((HERE / "libreoffice.xls").as_uri(), properties(FilterName=xls))
        secret = uno.Any("[]com.sun.star.beans.NamedValue", (NamedValue("OOXPassword", "sésame"), NamedValue("CryptoType", "Standard")))
        book.storeToURL((HERE / "encrypted.xlsx").as_uri(), properties(FilterName=xlsx, EncryptionData=secret))
        book.close(True)
        desktop.terminate()
        office.wait()


with_openpyxl(HERE / "openpyxl.xlsx")
with_xlsxwriter(HERE / "xlsxwriter.xlsx")
with_libreoffice(HERE / "openpyxl.xlsx")
