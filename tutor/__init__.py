"""ODE Tutor: differential equations solved step by step."""
