"""What every analysis that predicts shares: training and test years, scores, and their tables and figures."""
