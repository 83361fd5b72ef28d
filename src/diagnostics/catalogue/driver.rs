//! Codes 09xx: the command line, files and linking.

catalogue! {}
