rbc_pytest(report)
