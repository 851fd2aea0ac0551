//! The HiGHS back end. Bases, rays and interrupts need its C interface.

#![allow(unsafe_code, reason = "calls into HiGHS")]

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

use ::highs::{ColProblem, Model};
use efpce_num::Cancel;
use highs_sys as sys;
use highs_sys::HighsInt;

use crate::{Backend, BackendError, Basis, Lp, Proposal, Relation, Solver};

const AT_LOWER: HighsInt = 0;
const BASIC: HighsInt = 1;
const AT_UPPER: HighsInt = 2;
const AT_ZERO: HighsInt = 3;
const SIMPLEX_INTERRUPT: HighsInt = 1;
const IPM_INTERRUPT: HighsInt = 2;

/// The HiGHS solver (Huangfu and Hall 2018), on one thread.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Highs;

impl Highs {
    /// The back end.
    pub fn new() -> Self {
        Self
    }
}

impl Backend for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Instance(None))
    }
}

/// The model is made on first use and reloaded for each program.
struct Instance(Option<Model>);

impl Solver for Instance {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        let model = match &mut self.0 {
            Some(model) => model,
            empty => empty.insert(new_model()?),
        };
        load(model, lp)?;
        if let Some(basis) = warm {
            set_basis(model, lp, basis);
        }
        match run(model, cancel) {
            sys::MODEL_STATUS_OPTIMAL => Ok(with_basis(optimum(model, lp), model, lp)),
            sys::MODEL_STATUS_INFEASIBLE => {
                Ok(with_basis(infeasibility(model, lp, cancel), model, lp))
            }
            sys::MODEL_STATUS_UNBOUNDED => Ok(with_basis(Proposal::unbounded(), model, lp)),
            status => Err(BackendError::new(format!("HiGHS ended with status {status}"))),
        }
    }
}

fn new_model() -> Result<Model, BackendError> {
    let refused = |_| BackendError::new("HiGHS refused an option");
    let mut model = Model::try_new(ColProblem::default())
        .map_err(|_| BackendError::new("HiGHS did not start"))?;
    model.try_set_option("threads", 1).map_err(refused)?;
    model.try_set_option("small_matrix_value", 1e-12).map_err(refused)?;
    model.try_set_option("primal_feasibility_tolerance", 1e-9).map_err(refused)?;
    model.try_set_option("dual_feasibility_tolerance", 1e-9).map_err(refused)?;
    Ok(model)
}

fn load(model: &mut Model, lp: &Lp) -> Result<(), BackendError> {
    let (columns, rows) = (lp.columns(), lp.rows());
    let entries = || columns.iter().flat_map(|column| &column.entries);
    let count = |n: usize| HighsInt::try_from(n).map_err(BackendError::new);
    let (width, height, size) =
        (count(columns.len())?, count(rows.len())?, count(entries().count())?);
    let costs: Vec<f64> = columns.iter().map(|column| column.cost).collect();
    let lowest: Vec<f64> =
        columns.iter().map(|c| if c.free { -f64::INFINITY } else { 0.0 }).collect();
    let highest = vec![f64::INFINITY; columns.len()];
    let side = |open: Relation, infinity: f64| -> Vec<f64> {
        rows.iter().map(|row| if row.relation == open { infinity } else { row.rhs }).collect()
    };
    let (lower, upper) =
        (side(Relation::AtMost, -f64::INFINITY), side(Relation::AtLeast, f64::INFINITY));
    let mut starts: Vec<HighsInt> = vec![0];
    for column in columns {
        starts.push(starts[starts.len() - 1] + column.entries.len() as HighsInt);
    }
    let (indices, values): (Vec<HighsInt>, Vec<f64>) =
        entries().map(|&(row, x)| (row as HighsInt, x)).unzip();
    // SAFETY: every array has the length that the counts give it, and HiGHS copies them.
    let status = unsafe {
        sys::Highs_passLp(
            model.as_mut_ptr(),
            width,
            height,
            size,
            sys::MATRIX_FORMAT_COLUMN_WISE,
            sys::OBJECTIVE_SENSE_MAXIMIZE,
            0.0,
            costs.as_ptr(),
            lowest.as_ptr(),
            highest.as_ptr(),
            lower.as_ptr(),
            upper.as_ptr(),
            starts.as_ptr(),
            indices.as_ptr(),
            values.as_ptr(),
        )
    };
    if status == sys::STATUS_ERROR {
        Err(BackendError::new("HiGHS refused the program"))
    } else {
        Ok(())
    }
}

fn set_basis(model: &mut Model, lp: &Lp, basis: &Basis) {
    let basis = basis.fitted(lp);
    let status = |basic: bool, resting: HighsInt| if basic { BASIC } else { resting };
    let columns = lp.columns().iter().zip(basis.columns);
    let columns: Vec<_> =
        columns.map(|(c, basic)| status(basic, if c.free { AT_ZERO } else { AT_LOWER })).collect();
    let side = |relation: Relation| if relation == Relation::AtMost { AT_UPPER } else { AT_LOWER };
    let rows: Vec<_> = lp
        .rows()
        .iter()
        .zip(basis.rows)
        .map(|(row, basic)| status(basic, side(row.relation)))
        .collect();
    // SAFETY: there is one status for each column and row of the loaded program.
    unsafe { sys::Highs_setBasis(model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) };
}

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _progress: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    cancel: *mut c_void,
) {
    // SAFETY: `heeding` passes a token that outlives the solve, and HiGHS a valid or null reply.
    if let Some((reply, cancel)) = unsafe { reply.as_mut().zip(cancel.cast::<Cancel>().as_ref()) } {
        reply.user_interrupt = cancel.is_cancelled().into();
    }
}

/// Makes a `call` on the model's pointer, during which any solve stops when `cancel` says so.
fn heeding(model: &mut Model, cancel: &Cancel, call: impl FnOnce(*mut c_void)) {
    let highs = model.as_mut_ptr();
    // SAFETY: the callback only reads `cancel`, and is unhooked from it before this returns.
    unsafe {
        sys::Highs_setCallback(
            highs,
            Some(interrupt),
            std::ptr::from_ref(cancel).cast_mut().cast(),
        );
        sys::Highs_startCallback(highs, SIMPLEX_INTERRUPT);
        sys::Highs_startCallback(highs, IPM_INTERRUPT);
        call(highs);
        sys::Highs_setCallback(highs, Some(interrupt), null_mut());
    }
}

fn run(model: &mut Model, cancel: &Cancel) -> HighsInt {
    heeding(model, cancel, |highs| {
        // SAFETY: the pointer is the model's.
        unsafe { sys::Highs_run(highs) };
    });
    // SAFETY: the pointer is the model's.
    unsafe { sys::Highs_getModelStatus(model.as_mut_ptr()) }
}

fn optimum(model: &Model, lp: &Lp) -> Proposal {
    let (mut values, mut duals) = (vec![0.0; lp.columns().len()], vec![0.0; lp.rows().len()]);
    // SAFETY: the arrays fit the loaded program, and HiGHS skips the null ones.
    unsafe {
        sys::Highs_getSolution(
            model.as_ptr(),
            values.as_mut_ptr(),
            null_mut(),
            null_mut(),
            duals.as_mut_ptr(),
        )
    };
    Proposal::optimal(values, duals)
}

/// If presolve found the infeasibility, HiGHS solves the program again for the ray.
fn infeasibility(model: &mut Model, lp: &Lp, cancel: &Cancel) -> Proposal {
    let (mut found, mut ray): (HighsInt, _) = (0, vec![0.0; lp.rows().len()]);
    heeding(model, cancel, |highs| {
        // SAFETY: the ray has one place for each row of the loaded program.
        unsafe { sys::Highs_getDualRay(highs, &mut found, ray.as_mut_ptr()) };
    });
    let proposal = Proposal::infeasible();
    if found == 0 { proposal } else { proposal.with_ray(ray.iter().map(|y| -y).collect()) }
}

fn with_basis(proposal: Proposal, model: &Model, lp: &Lp) -> Proposal {
    let (mut columns, mut rows) =
        (vec![AT_LOWER; lp.columns().len()], vec![AT_LOWER; lp.rows().len()]);
    // SAFETY: the arrays fit the loaded program; HiGHS writes at most that many statuses.
    unsafe { sys::Highs_getBasis(model.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
    let flags =
        |statuses: Vec<HighsInt>| statuses.into_iter().map(|status| status == BASIC).collect();
    let complete =
        columns.iter().chain(&rows).filter(|&&status| status == BASIC).count() == rows.len();
    if complete { proposal.with_basis(Basis::new(flags(columns), flags(rows))) } else { proposal }
}
