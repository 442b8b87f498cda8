"""Reading a workbook's Warnings sheet."""

import openpyxl
import pandas as pd


def warnings_sheet(path):
    """Each warning's words by its number, and the table of places."""
    rows = list(openpyxl.load_workbook(path, read_only=True, data_only=True)["Warnings"].values)[2:]
    header = next((n for n, row in enumerate(rows) if row[:1] == ("Warning",)), len(rows))
    lines = pd.DataFrame([row[:2] for row in rows[:header] if any(row[1:2])], columns=["number", "line"])
    told = lines["line"].groupby(lines["number"].ffill()).agg(" ".join).to_dict()
    return told, pd.DataFrame(rows[header + 1 :], columns=["Warning", "Place", "County", "Code", "Figures"])
