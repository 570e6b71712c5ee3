//! The JUnit report, which CI systems and graders read.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{Outcome, Verdict};

pub(crate) fn junit(outcomes: &[Outcome]) -> String {
    let mut suite = TestSuite::new("plsc test");
    for Outcome { program, verdict, time } in outcomes {
        let fault = match verdict {
            Verdict::Passed | Verdict::Blessed => None,
            Verdict::Failed(mismatch) => {
                Some((NonSuccessKind::Failure, mismatch.summary.clone(), &*mismatch.detail))
            }
            Verdict::Broken(error) => Some((NonSuccessKind::Error, error.to_string(), "")),
        };
        let status = fault.map_or_else(TestCaseStatus::success, |(kind, summary, detail)| {
            let mut status = TestCaseStatus::non_success(kind);
            status
                .set_message(summary)
                .set_description(anstream::adapter::strip_str(detail).to_string());
            status
        });
        let mut case = TestCase::new(program.to_string_lossy().into_owned(), status);
        case.set_classname("plsc").set_time(*time);
        suite.add_test_case(case);
    }
    let mut report = Report::new("plsc test");
    report.add_test_suite(suite);
    report.to_string().expect("writing to a string cannot fail")
}
