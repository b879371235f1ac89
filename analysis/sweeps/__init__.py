"""Many runs of one scenario.

`planning` lists the runs, `pools` performs them without knowing what they are, `results` measures
and tables them, and `pages` shows the table. `execution` joins these, and keeps the folder.
"""
