//! Camera poses from the floor and from passers-by.
