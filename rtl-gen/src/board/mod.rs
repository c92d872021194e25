//! Boards, their converters and the synthesis flow.
