//! Every kind of search stops when it is told to, and leaves its searcher fit for the next.

use crate::error::Result;
use crate::route::*;
use crate::testing::{Bikes, Town, clock};

#[test]
fn an_interrupted_search_fails_and_the_next_one_is_right() {
    let world = Town::new()
        .streets("O-a----------------------------------------b-T")
        .docks("Velo", ["a", "b"])
        .trip("tram", Bikes::Refused, "O 08:04, T 08:14")
        .build();
    let (router, eight) = (world.router(), clock("08:00"));
    let limits = JourneyLimits { bike: Some(599), walk: Some(3000), ..JourneyLimits::default() };
    let (mut searcher, raised) = (router.searcher(), Interrupt::default());
    raised.raise();
    for rules in [Rules::default(), Rules { limits, ..Rules::default() }] {
        for when in [When::Depart(eight), When::Arrive(eight + 3600), When::Between(0, eight)] {
            let question = world.question("O", "T", when);
            let [asked, hour] = [when, When::Depart(eight)].map(|it| Sampling::new(it, 3600));
            let algorithm = router.choose(None, &when, &rules).unwrap();
            let many = router.choose_for_many(None, &rules).unwrap();
            let targets = Targets::new(vec![question.to.clone()], &asked, &rules, many);
            let ask = |searcher: &mut Searcher, kind| -> Result<String> {
                let from = &question.from;
                Ok(match kind {
                    0 => {
                        format!("{:?}", searcher.search(&question, &rules, algorithm)?.journeys()?)
                    }
                    1 => {
                        format!("{:?}", searcher.suggest(&question, &rules, Weights::default())?.0)
                    }
                    2 => format!("{:?}", searcher.row(from, &targets)?),
                    _ => format!("{:?}", searcher.reach(from, &hour, &rules, many)?),
                })
            };
            for kind in 0..4 {
                let stopped = raised.heed(|| ask(&mut searcher, kind)).unwrap_err();
                assert!(stopped.to_string().contains("interrupted"), "{kind} {when:?}");
                let fresh = ask(&mut router.searcher(), kind).unwrap();
                assert_eq!(ask(&mut searcher, kind).unwrap(), fresh);
            }
        }
    }
}
