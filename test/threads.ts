/**
 * Code for a process under test. It defines `intercept(post)`, which puts `post(request, send)` in the way of each
 * task that is sent to a worker.
 */
export const INTERCEPT = `
  const intercept = (post) => {
    const real = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message, buffers) {
      if (message?.job) post(message, (request) => real.call(this, request, buffers));
      else real.call(this, message, buffers);
    };
  };`;

/** The same, and a count of those tasks in `tasks`. */
export const COUNT_TASKS = `${INTERCEPT}
  let tasks = 0;
  intercept((request, send) => { tasks++; send(request); });`;
