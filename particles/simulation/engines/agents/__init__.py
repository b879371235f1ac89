"""The `agents` engine: a position for each agent, and a draw for each agent in each tick.

It has three loops, which give the same moves and differ only in speed:

- `crowded`, where agents outnumber cells, works out the law once for each cell;
- `sparse`, where they do not, works it out for each agent;
- `independent`, where the law stands still, works it out once for the whole phase.
"""
