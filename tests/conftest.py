def pytest_configure(config):
    # A warning that no test expects is a failure. Set in pyproject.toml, this filter would import the package before
    # coverage has started, and its first modules would seem never to have run.
    config.addinivalue_line("filterwarnings", "error::tg_quantum.errors.TwoGraphWarning")
