//! What each eviction spares.
