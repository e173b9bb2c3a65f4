from benchmarks import harness

if __name__ == "__main__":
    harness.run_studies(__package__)
