"""The mathematics of ODE Tutor: no sentences, no I/O. Not a public interface."""
