//! Questions about a [`Problem`], asked and answered in its file's units.

use std::borrow::Cow;
use std::time::Instant;

use super::instance::{Error, Instance};
use super::partial::{self, Goal, Pick, Selection};
use super::read::Problem;
use crate::input::{Unit, compensated_sum, decimal_sum, sum_of};
use crate::search::{Answer, Cover, Options, cheapest};

/// What to find. If the problem has [weights](Problem::read_weights), amounts of elements are of those.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Question {
    /// The cheapest sets that cover every element.
    All,
    /// The cheapest sets that cover at least this amount.
    AtLeast(f64),
    /// The cheapest sets that cover at least this share, as a numerator and a denominator.
    Share(u64, u64),
    /// The sets that cover most for at most this cost, and the cheapest of those.
    Budget(f64),
}

/// How much a partial cover reaches.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coverage {
    /// The elements that it covers, in rising order.
    pub elements: Vec<u32>,
    /// Their weight. Without weights, that is their number.
    pub weight: f64,
    /// That of all elements.
    pub total_weight: f64,
    /// With a budget, no sets within it cover more weight.
    pub upper_bound: Option<f64>,
    /// Without a search, the sets in the order taken.
    pub picks: Option<Vec<Pick>>,
}

type Picks = Option<Vec<Pick>>;

struct Asking<'a> {
    problem: &'a Problem,
    searches: bool,
    options: &'a Options,
    start: Instant,
}

impl Problem {
    /// Answers by the costs and weights as the files have them, and checks the answer. Without `options`
    /// it is the greedy one. There is a [`Coverage`] unless the question is [`Question::All`].
    ///
    /// Unlike a search of the [`instance`](Self::instance), it can prove an answer optimal even if the
    /// costs had to be rounded.
    ///
    /// # Errors
    /// If no sets meet the goal.
    pub fn answer(
        &self,
        question: Question,
        options: Option<&Options>,
    ) -> Result<(Answer, Option<Coverage>), Error> {
        let (searches, default) = (options.is_some(), Options::new());
        let asking = Asking {
            problem: self,
            searches,
            options: options.unwrap_or(&default),
            start: Instant::now(),
        };
        let (unit, weights) = (self.weight_unit(), &self.instance().weights);
        let all =
            if unit.is_exact() { Vec::new() } else { (0..self.instance().elements()).collect() };
        let total = weight_of_all(self.instance());
        let total_weight = unit.total(&all, total);
        let (answer, picks, upper_bound) = match question {
            Question::All => return Ok((asking.all()?, None)),
            Question::Budget(budget) => asking.budget(budget)?,
            Question::AtLeast(amount) if !unit.is_exact() => asking.about(amount)?,
            // Only all elements are sure to weigh all.
            Question::Share(parts, whole) if !unit.is_exact() && parts == whole => {
                asking.whole_weight()?
            }
            // The total and the product are each rounded once, and that must not make a tie a miss.
            Question::Share(parts, whole) if !unit.is_exact() => asking.about(
                total_weight * (parts as f64 / whole.max(1) as f64) * (1.0 - 2.0 * f64::EPSILON),
            )?,
            Question::AtLeast(amount) => {
                asking.at_least(self.instance(), unit.enough_for(amount))?
            }
            Question::Share(parts, whole) => {
                let wanted = (u128::from(total) * u128::from(parts)).div_ceil(whole.max(1).into());
                asking.at_least(self.instance(), u64::try_from(wanted).unwrap_or(u64::MAX))?
            }
        };
        let elements = self.instance().covered_by(answer.chosen.iter().copied());
        let mut weight = unit.total(&elements, weights.sum(elements.iter().copied()));
        if let Question::AtLeast(amount) = question {
            weight = weight.max(amount);
        }
        let upper_bound = upper_bound.map(|bound| {
            if answer.is_optimal { weight } else { unit.in_file_units(bound).max(weight) }
        });
        let coverage = Coverage { elements, weight, total_weight, upper_bound, picks };
        Ok((answer, Some(coverage)))
    }

    /// The instance with its weights rounded up, except for those of `kept`, which is in rising order.
    fn weighed_up(&self, kept: &[u32]) -> Cow<'_, Instance> {
        let (mut instance, unit) = (Cow::Borrowed(self.instance()), self.weight_unit());
        if !unit.is_exact() {
            let is_raised =
                |element: u32| unit.is_rounded(element) && kept.binary_search(&element).is_err();
            let raised =
                |element: u32| self.instance().weights.of(element) + u64::from(is_raised(element));
            instance.to_mut().weights = (0..self.instance().elements()).map(raised).collect();
        }
        instance
    }
}

fn weight_of_all(instance: &Instance) -> u64 {
    instance.weights.total(instance.elements())
}

impl Asking<'_> {
    fn costs(&self) -> (&Unit, &[u64]) {
        (self.problem.unit(), &self.problem.instance().costs)
    }

    fn all(&self) -> Result<Answer, Error> {
        let solve = |costs: &[u64], options: &Options| {
            let instance = self.problem.instance().with_costs(costs);
            let cover = if self.searches {
                super::solve::search(&instance, options)
            } else {
                super::greedy::greedy(&instance)
            }?;
            super::check::check(&instance, &cover).map(|()| (cover, ())).map_err(Error::Check)
        };
        Ok(cheapest(self.costs(), self.options, solve)?.0)
    }

    fn select(
        &self,
        instance: &Instance,
        goal: Goal,
        options: &Options,
    ) -> Result<(Selection, Picks), Error> {
        let (selection, picks) = if self.searches {
            (partial::search(instance, goal, options)?, None)
        } else {
            partial::greedy(instance, goal).map(|(selection, picks)| (selection, Some(picks)))?
        };
        partial::check(instance, &selection).map_err(Error::Check)?;
        Ok((selection, picks))
    }

    fn reach(
        &self,
        instance: &Instance,
        wanted: u64,
        options: &Options,
    ) -> Result<(Answer, Picks), Error> {
        let goal = match u32::try_from(wanted) {
            Ok(count) if !self.problem.has_weights() => Goal::AtLeast(count),
            _ => Goal::AtLeastWeight(wanted),
        };
        cheapest(self.costs(), options, |costs, options| {
            let (Selection { chosen, cost, lower_bound, .. }, picks) =
                self.select(&instance.with_costs(costs), goal, options)?;
            Ok((Cover { chosen, cost, lower_bound }, picks))
        })
    }

    fn at_least(
        &self,
        instance: &Instance,
        wanted: u64,
    ) -> Result<(Answer, Picks, Option<u64>), Error> {
        self.reach(instance, wanted, self.options).map(|(answer, picks)| (answer, picks, None))
    }

    fn whole_weight(&self) -> Result<(Answer, Picks, Option<u64>), Error> {
        let raised = self.problem.weighed_up(&[]);
        self.at_least(&raised, weight_of_all(&raised))
    }

    /// For weights with too many digits. Rounded up, they let every true answer through, and so give the bound. The
    /// cheapest that they let through nearly always has the weight. If not, weights that are rounded down give one that has.
    fn about(&self, amount: f64) -> Result<(Answer, Picks, Option<u64>), Error> {
        let instance = self.problem.instance();
        let values = self.problem.weight_unit().values(&[]);
        let is_enough = |covered: &[u32]| {
            // Three times 0.3333333333333333 misses 1 as decimals, and 0.7 and 0.1 miss 0.8 as floats.
            sum_of(&values, covered)
                .max(compensated_sum(covered.iter().map(|&element| values[element as usize])))
                >= amount
        };
        let reachable = instance
            .covered_by((0..instance.sets()).filter(|set| !instance.forbidden.contains(set)));
        if !is_enough(&reachable) {
            let (wanted, held) = (
                self.problem.weight_unit().enough_for(amount),
                instance.weights.sum(reachable.into_iter()),
            );
            return Err(Error::WeightOutOfReach { wanted, held });
        }
        // What an element weighs beyond the amount is of no use, and would only take digits from the others.
        let (unit, lowered) =
            Unit::fit(values.iter().map(|value| value.min(amount)).collect(), |_| f64::INFINITY);
        let raised = (0..)
            .zip(&lowered)
            .map(|(element, weight)| weight + u64::from(unit.is_rounded(element)));
        let [raised, lowered] = [raised.collect(), lowered.iter().copied().collect()]
            .map(|weights| instance.with_weights(weights));
        // A sum that is so much below the amount can still be rounded to it.
        let needed = unit
            .in_solver_units(amount * (1.0 - 2.0 * f64::EPSILON))
            .saturating_add(1)
            .min(unit.enough_for(amount));
        let (relaxed, picks) = self.reach(&raised, needed, &self.options.tenths(9))?;
        if is_enough(&instance.covered_by(relaxed.chosen.iter().copied())) {
            return Ok((relaxed, picks, None));
        }
        let later = self.options.following(self.start);
        let (mut answer, picks) = match self.reach(&lowered, unit.enough_for(amount), &later) {
            Err(Error::WeightOutOfReach { .. }) => {
                self.reach(&raised, raised.weights.sum(reachable.into_iter()), &later)
            }
            found => found,
        }?;
        let costs = self.problem.unit().values(self.costs().1);
        let of = |sets: &[u32], sign: f64| {
            Vec::from_iter(sets.iter().map(|&set| sign * costs[set as usize]))
        };
        let difference = decimal_sum([of(&answer.chosen, 1.0), of(&relaxed.chosen, -1.0)].concat());
        answer.is_optimal = relaxed.is_optimal && difference == Some(0.0);
        answer.lower_bound = relaxed.lower_bound.min(answer.cost);
        Ok((answer, picks, None))
    }

    fn budget(&self, budget: f64) -> Result<(Answer, Picks, Option<u64>), Error> {
        let (unit, mut costs) = match self.costs() {
            (unit, costs) if unit.is_exact() => (unit.clone(), costs.to_vec()),
            (unit, costs) => Unit::fit(unit.values(costs), |_| budget),
        };
        let goal = Goal::Budget(unit.in_solver_units(budget));
        let instance = self.problem.instance().with_costs(&costs);
        let (mut found, mut picks) = self.select(&instance, goal, self.options)?;
        // Costs that were rounded down only raise this bound, so it holds all the same.
        let mut bound = found.weight_bound;
        if !self.problem.weight_unit().is_exact() {
            // The sets are the best if they stay so when all that they miss weighs a little more.
            let raised =
                self.problem.weighed_up(&instance.covered_by(found.chosen.iter().copied()));
            let later = self.options.following(self.start);
            let (rival, _) = self.select(&raised.with_costs(&costs), goal, &later)?;
            if rival.weight_bound > found.covered_weight {
                bound += u64::from(instance.elements());
            }
        }
        if !unit.is_within(&found.chosen, found.cost, budget) {
            // Costs that are rounded up keep an answer within the budget, but prove no bound.
            (0..).zip(&mut costs).for_each(|(set, cost)| *cost += u64::from(unit.is_rounded(set)));
            let covered = found.covered_weight;
            (found, picks) = self.select(&instance.with_costs(&costs), goal, self.options)?;
            found.cost = found.chosen.iter().map(|&set| instance.costs[set as usize]).sum();
            found.lower_bound = 0;
            bound = bound.max(covered + u64::from(!self.problem.weight_unit().is_exact()));
        }
        let mut answer = Answer {
            cost: unit.total(&found.chosen, found.cost),
            lower_bound: unit.in_file_units(found.lower_bound),
            is_optimal: found.covered_weight == bound,
            chosen: found.chosen,
        };
        if self.searches && !unit.is_exact() && self.problem.weight_unit().is_exact() {
            // The budget's unit may be too coarse to tell which sets are the cheapest.
            let later = self.options.following(self.start);
            let (cheaper, _) = self.reach(self.problem.instance(), found.covered_weight, &later)?;
            if cheaper.cost < answer.cost {
                answer = Answer { is_optimal: answer.is_optimal, ..cheaper };
            }
        }
        Ok((answer, picks, Some(bound)))
    }
}
