rbc_pytest(post)
