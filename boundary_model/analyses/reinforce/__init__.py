"""What to build and when: savings, best paths and least-worst regret, after the Network Options
Assessment.
"""
