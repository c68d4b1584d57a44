//! The stages that one body goes through: graph, network, rules, cross-check and plan.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::body::describe;
use super::check::CrossCheck;
use super::network::NetworkCache;
use super::options::Options;
use super::results::{Body, Timings};
use crate::brep;
use crate::graph::Aag;
use crate::math::parallel;
use crate::model::Model;
use crate::rules::{Findings, Pack, RuleSet, find_features};
use crate::step::Pmi;

/// Which model reads a body.
#[derive(Debug, Default)]
pub(super) enum ModelChoice {
    /// The one that its pack names, if any.
    #[default]
    OfPack,
    Given(Box<Model>),
    Off,
}

impl ModelChoice {
    fn for_rules<'a>(&'a self, rules: &'a RuleSet) -> Option<&'a Model> {
        match self {
            Self::OfPack => rules.model.as_ref(),
            Self::Given(model) => Some(model),
            Self::Off => None,
        }
    }
}

pub(super) struct Pipeline<'a> {
    pub packs: &'a [Pack],
    pub model: &'a ModelChoice,
    pub options: &'a Options,
    pub timings: &'a mut Timings,
}

impl<'a> Pipeline<'a> {
    pub fn run(&mut self, body: &brep::Body, pmi: Option<Pmi>) -> Body {
        let graph = &timed(&mut self.timings.graph, || Aag::new(body));
        let mut network = NetworkCache::new(graph, &self.options.device);
        let Some((rules, mut findings)) = self.first_pack_that_suits(graph, &mut network) else {
            return describe(graph, &[], Findings::default(), None, pmi, self.options);
        };
        let model = self.model.for_rules(rules);
        let reading = timed(&mut self.timings.model, || model.map(|model| network.reading(model)));
        let network = model.zip(reading.as_deref());
        // Few bodies have a tie that the network overturns, so rules need not wait for it.
        let is_advised = network.is_some_and(|(model, reading)| {
            !rules.asks_network && findings.ties.iter().any(|tie| tie.is_overturned(model, reading))
        });
        if is_advised {
            findings = timed(&mut self.timings.rules, || find_features(rules, graph, network, false))
                .unwrap_or(findings);
        } else if !rules.asks_network || network.is_none() {
            findings.ties.clear();
        }
        let check = network.map(|(model, reading)| CrossCheck::new(graph, model, reading, &findings));
        timed(&mut self.timings.plan, || {
            describe(graph, rules.names(), findings, check.as_ref(), pmi, self.options)
        })
    }

    /// The last pack takes any solid. Loose surfaces get none.
    fn first_pack_that_suits<'g>(
        &mut self,
        graph: &Aag<'_>,
        network: &mut NetworkCache<'g>,
    ) -> Option<(&'a RuleSet, Findings<'a>)>
    where
        'a: 'g,
    {
        let packs = if graph.body.solid { self.packs } else { &[] };
        packs.iter().enumerate().find_map(|(place, pack)| {
            let may_decline = place + 1 < packs.len();
            let rules = timed(&mut self.timings.rules, || {
                (!may_decline || pack.may_suit(graph)).then(|| pack.rules())
            })?;
            Some((rules, self.try_rules(rules, graph, network, may_decline)?))
        })
    }

    /// Rules that ask the network wait for it. Beside others, an idle thread can run it meanwhile.
    fn try_rules<'g>(
        &mut self,
        rules: &'a RuleSet,
        graph: &Aag<'_>,
        network: &mut NetworkCache<'g>,
        may_decline: bool,
    ) -> Option<Findings<'a>>
    where
        'a: 'g,
    {
        let Timings { model: network_time, rules: rules_time, .. } = self.timings;
        let model = self.model.for_rules(rules);
        if rules.asks_network {
            let reading = timed(network_time, || model.map(|model| network.reading(model)));
            return timed(rules_time, || {
                find_features(rules, graph, model.zip(reading.as_deref()), may_decline)
            });
        }
        let declined = AtomicBool::new(false);
        let match_rules = || {
            let findings = find_features(rules, graph, None, may_decline);
            declined.store(findings.is_none(), Relaxed);
            findings
        };
        // The inputs serve the next pack too, but this model's reading would be wasted.
        let run_network = || {
            let wanted = || model.filter(|_| !declined.load(Relaxed));
            if let Some(model) = wanted() {
                network.inputs(model);
            }
            if let Some(model) = wanted() {
                network.reading(model);
            }
        };
        parallel::beside(|| timed(rules_time, match_rules), || timed(network_time, run_network))
    }
}

pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
