"""The job's code list, and the lines that codes draw."""
