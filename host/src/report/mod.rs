//! What a scan found, and the forms it can be written in.
