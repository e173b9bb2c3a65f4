"""From bytes to cells: encodings, separators, numbers, workbooks and Parquet."""
