"""The paper's quantitative claims, each with a rule that gives a verdict on a study's results."""
