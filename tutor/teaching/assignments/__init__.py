"""Online homework: assignments, their students and answers, and the gradebook."""
