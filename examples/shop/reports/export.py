import csv


def export(cursor, table, stream):
    cursor.execute(f"SELECT * FROM {table} ORDER BY 1")
    csv.writer(stream).writerows(cursor)
