"""The experiments that the later chapters run on the estimator."""
