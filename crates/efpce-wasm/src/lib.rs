//! The solver of the site: [`efpce::request`] behind two exports and two imports.
//!
//! The host offers inputs by number, and calls [`serve`]. Input 0 is a call in JSON, and the rest are its
//! files. All that comes back is JSON too. `web/src/solver/protocol.ts` has the types of both.

#![allow(unsafe_code, reason = "the host is reached by name and by address")]

mod call;
mod catalogue;
mod outline;

use std::cell::RefCell;

use efpce::request::{Event, Failure, Watch};
use serde_json::{Value, json};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// The length of input `number`. It is also copied to `start`, if that has `room` for it.
    fn read(number: usize, start: *mut u8, room: usize) -> usize;
    /// Takes an event, in JSON.
    fn write(start: *const u8, length: usize);
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

fn input(number: usize) -> Vec<u8> {
    // SAFETY: the host writes no more bytes than there is room for.
    unsafe {
        let mut bytes = vec![0; read(number, std::ptr::null_mut(), 0)];
        read(number, bytes.as_mut_ptr(), bytes.len());
        bytes
    }
}

fn tell(event: &Value) {
    let text = event.to_string();
    // SAFETY: the host only reads the text, before it returns.
    unsafe { write(text.as_ptr(), text.len()) }
}

/// Does one call. The last event is its `result`, or else the module traps.
#[unsafe(no_mangle)]
pub extern "C" fn serve() {
    std::panic::set_hook(Box::new(|panic| {
        tell(&json!({"panic": Failure::fault(panic).to_string()}));
    }));
    let watch = Watch::new(|event| match event {
        Event::Phase(phase) => tell(&json!({"phase": phase})),
        Event::Note(note) => tell(&json!({"note": call::spelled(note)})),
        _ => {}
    });
    WATCH.set(Some(watch.clone()));
    let call = serde_json::from_slice(&input(0)).expect("the site writes its calls");
    tell(&json!({"result": call::answer(call, &watch)}));
}

/// Stops the call, as Ctrl-C does. The host calls this during one of the turns that it is given.
#[unsafe(no_mangle)]
pub extern "C" fn interrupt() {
    WATCH.with_borrow(|watch| watch.iter().for_each(Watch::interrupt));
}
