"""What ``consol_core`` exports: each function joins the readers, the solvers and the writers into one call."""
