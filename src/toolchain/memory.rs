//! How much memory an executable is asked to have, and how much the tools get. The launchers settle the rest.

/// The most that `--heap` and `--stack` accept: a terabyte.
pub const MOST_MEGABYTES: i64 = 1024 * 1024;

/// The heap and the stack of `cake` itself, and of an executable whose sizes cannot be chosen when it starts.
pub const USUAL_MEGABYTES: u32 = 1024;

/// The C with which both launchers start.
pub const LAUNCHER_MEMORY: &str = include_str!("launcher_memory.c");

/// What the user asked for, in megabytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    pub heap: Option<u32>,
    pub stack: Option<u32>,
}

impl Memory {
    pub fn or_usual(self) -> (u32, u32) {
        (self.heap.unwrap_or(USUAL_MEGABYTES), self.stack.unwrap_or(USUAL_MEGABYTES))
    }

    /// For the top of a launcher.
    pub fn definitions(self) -> String {
        format!("#define HEAP_MB {}\n#define STACK_MB {}\n", self.heap.unwrap_or(0), self.stack.unwrap_or(0))
    }
}

pub fn machine_megabytes() -> u32 {
    // SAFETY: `sysconf` only reads a setting, and gives -1 for one that it does not have.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) }.max(0));
    u32::try_from(pages.saturating_mul(size) >> 20).unwrap_or(u32::MAX)
}

/// What `ulimit -v` allows each process, if it sets a limit.
pub fn address_space_megabytes() -> Option<u32> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a value of the right type.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    u32::try_from(limit.rlim_cur >> 20).ok()
}
