// Package nlbridge speaks the slot protocol, which docs/protocol.md specifies.
//
// [Server] is the daemon's end: it turns every transport's messages into calls
// on a [Handler]. [Driver] is a radio's end in user space. [Gate] is the part
// of a driver that follows grants, for use with no socket.
//
// Reports and grants are encoded and decoded in place, because they pass once
// a slot and must not allocate. All other messages are built with
// mdlayher/netlink.
package nlbridge
