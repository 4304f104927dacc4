rbc_pytest(stored test_stored.py)
