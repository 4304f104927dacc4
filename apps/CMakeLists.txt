add_subdirectory(results)
add_subdirectory(fields)
add_subdirectory(dns)
add_subdirectory(post)
