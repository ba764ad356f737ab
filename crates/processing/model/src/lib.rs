//! The route-choice model of Gabbana et al. 2022 (doi 10.1093/pnasnexus/pgac169).
//!
//! A crowd of N meets a fork. Each person is slowed by the others on the same path, path B seems λ
//! times as long as path A, and the crowd splits so that its perceived travel time is least.
//! [`Model`] is that fork, and [`StreamModel`] is the same for any number of routes.
//!
//! ```
//! use pedway_core::Site;
//! use pedway_model::{Expectations, throughput_lost};
//!
//! let site = Site::glow();
//! let mut expectations = Expectations::new(&site.model);
//!
//! let of_twenty = expectations.at(20);
//! assert!((of_twenty.n_a_expected - 14.4).abs() < 0.1);
//!
//! // All twenty on path A is outside the band, and costs a fifth of the flow.
//! assert!(of_twenty.n_a_high < 20);
//! assert!((throughput_lost(&site.model, 20, 0) - 0.2).abs() < 0.01);
//! ```

mod blocks;
mod crowds;
mod expectations;
mod flow;
mod forecast;
mod greedy;
mod herding;
mod lambda;
mod model;
mod nelder_mead;
mod response;
mod route_solver;
mod site_expectations;
mod solver;
mod stream;

pub use expectations::{Expectation, Expectations};
pub use flow::{closed_form_n_a, closed_form_n_star, throughput_lost};
pub use forecast::{Flow, Forecast, RouteExpectation};
pub use lambda::LambdaDistribution;
pub use model::Model;
#[doc(hidden)]
pub use model::mean;
#[doc(hidden)]
pub use response::Response;
#[doc(hidden)]
pub use route_solver::RouteSolver;
pub use site_expectations::SiteExpectations;
pub use solver::{Diagram, Solver};
pub use stream::StreamModel;
