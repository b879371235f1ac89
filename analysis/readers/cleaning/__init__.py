"""What is done alike to the rows of every format: absences, clocks, repeats and doubts."""
