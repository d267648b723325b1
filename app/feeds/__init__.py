"""The WebSocket: pipelined commands, live channels and resume."""
