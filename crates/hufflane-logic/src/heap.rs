//! A heap with decrease-key.

/// Four children share a cache line, and halve the depth.
const ARITY: usize = 4;
const ABSENT: u32 = u32::MAX;

/// Items are numbers below the capacity, and the least key is on top.
#[derive(Clone, Debug)]
pub(crate) struct Heap {
    entries: Vec<(u64, u32)>,
    position_of: Vec<u32>,
}

impl Heap {
    pub fn new(capacity: usize) -> Self {
        Self { entries: Vec::new(), position_of: vec![ABSENT; capacity] }
    }

    pub fn top(&self) -> Option<(u64, u32)> {
        self.entries.first().copied()
    }

    /// Inserts `item`, or lowers its key. Says whether anything changed.
    #[inline]
    pub fn offer(&mut self, item: u32, key: u64) -> bool {
        let mut at = self.position_of[item as usize] as usize;
        match self.entries.get(at) {
            Some(&(old, _)) if old <= key => return false,
            Some(_) => {}
            None => {
                at = self.entries.len();
                self.entries.push((key, item));
            }
        }
        while at > 0 && self.entries[(at - 1) / ARITY].0 > key {
            self.place(at, self.entries[(at - 1) / ARITY]);
            at = (at - 1) / ARITY;
        }
        self.place(at, (key, item));
        true
    }

    pub fn pop(&mut self) -> Option<u32> {
        let (_, item) = self.top()?;
        let last = self.entries.pop()?;
        if !self.entries.is_empty() {
            self.sink(last);
        }
        self.position_of[item as usize] = ABSENT;
        Some(item)
    }

    /// Gives the top item a higher key.
    pub fn raise_top(&mut self, key: u64) {
        self.sink((key, self.entries[0].1));
    }

    fn sink(&mut self, entry: (u64, u32)) {
        let mut at = 0;
        while let Some(children @ [_, ..]) = self.entries.get(ARITY * at + 1..) {
            let (mut least, mut least_key) = (0, u64::MAX);
            for (child, &(key, _)) in children.iter().take(ARITY).enumerate() {
                least = std::hint::select_unpredictable(key < least_key, child, least);
                least_key = least_key.min(key);
            }
            if least_key >= entry.0 {
                break;
            }
            self.place(at, children[least]);
            at = ARITY * at + 1 + least;
        }
        self.place(at, entry);
    }

    #[inline]
    fn place(&mut self, at: usize, entry: (u64, u32)) {
        self.entries[at] = entry;
        self.position_of[entry.1 as usize] = at as u32;
    }
}
