"""The parts of the evaluator that hold formualizer to what Excel would compute."""
