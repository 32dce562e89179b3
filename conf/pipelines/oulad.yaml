# Which Open University students will withdraw in the next 90 days. An enrolment is a period that
# runs out on the course's last day, and finishing a course is not churn.
name: oulad
sources:
  enrolments:
    kind: periods
    path: ${CHURNLINE_DATA}/oulad/enrolments.csv
    id: student_id
    key: enrolment_id
    start: start_date
    end: end_date
    expires: last_day
    fixed: [module, presentation, previous_attempts, studied_credits]
  students:
    path: ${CHURNLINE_DATA}/oulad/students.csv
    id: student_id
    fixed: [region, highest_education, imd_band, age_band] # as given on registering
  clicks:
    kind: daily
    path: ${CHURNLINE_DATA}/oulad/clicks.csv.gz
    id: student_id
    time: date
    activity: true
  submissions:
    path: ${CHURNLINE_DATA}/oulad/submissions.csv.gz
    id: student_id
    time: date
    activity: false
churn: {subscription: enrolments, horizon: 90, grace: 0, except: end_date is null}
protected: [gender, disability]
