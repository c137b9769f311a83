"""Files of the National Energy System Operator: demand, constraints, the registers and FES."""
