"""The analysis `derate`: interconnectors' de-rating factors, by sequential Monte Carlo.

`job.py` gives the steps. `factors.py` averages the de-rating factor, and `dispatch.py` says who is served
first in an hour.
"""
