//! Keeping the smallest of several ways to write some bytes: forms for a body, passes for a chunk.

use crate::arena::Arena;

/// The smallest entry so far, at the start of a buffer, and what `T` says about it.
pub(crate) struct Contest<'a, T> {
    out: &'a mut [u8],
    /// Kept apart from the label, so that it is always defined. The optimiser converts it before it asks
    /// whether there is a winner, and valgrind would report that.
    len: usize,
    label: Option<T>,
}

impl<'a, T: Copy> Contest<'a, T> {
    pub fn new(out: &'a mut [u8]) -> Self {
        Self { out, len: 0, label: None }
    }

    /// Its length, and what was said of it.
    pub fn winner(&self) -> Option<(usize, T)> {
        self.label.map(|label| (self.len, label))
    }

    /// 0 if there is no winner.
    pub fn winning_len(&self) -> usize {
        self.len
    }

    pub fn forget_winner(&mut self) {
        (self.len, self.label) = (0, None);
    }

    /// Lets `write` fill a buffer that is too short for anything but a new winner, so that it can
    /// give up early. It returns the length, if that fits, and a label. Returns whether it won.
    #[inline]
    pub fn enter(
        &mut self,
        arena: Arena,
        write: impl FnOnce(&mut [u8], Arena) -> Option<(usize, T)>,
    ) -> bool {
        self.enter_with_room(self.len.saturating_sub(1), arena, write)
    }

    /// The same with the room that a first entry has, since less can change what is written.
    #[inline]
    pub fn enter_as_first(
        &mut self,
        arena: Arena,
        write: impl FnOnce(&mut [u8], Arena) -> Option<(usize, T)>,
    ) -> bool {
        self.enter_with_room(self.out.len(), arena, write)
    }

    #[inline]
    fn enter_with_room(
        &mut self,
        room: usize,
        mut arena: Arena,
        write: impl FnOnce(&mut [u8], Arena) -> Option<(usize, T)>,
    ) -> bool {
        let mut rival = None;
        if self.label.is_some() {
            let Ok(buffer) = arena.take(room) else { return false };
            rival = Some(buffer);
        }
        let written = write(rival.as_deref_mut().unwrap_or(self.out), arena);
        let Some((len, label)) = written.filter(|&(len, _)| self.label.is_none() || len < self.len)
        else {
            return false;
        };
        if let Some(rival) = rival {
            self.out[..len].copy_from_slice(&rival[..len]);
        }
        (self.len, self.label) = (len, Some(label));
        true
    }
}
