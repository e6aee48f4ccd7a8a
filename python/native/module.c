// ans_codec._native: the C decoder as a Python type. src/ans_codec/_native.pyi documents its methods.
//
// All decoding runs with the GIL released. Meanwhile the Py_buffer views keep other threads from freeing or
// resizing the memory in use, and `is_busy` keeps them out of the decoder.

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <ans.h>
#include <string.h>

// A long call takes the GIL back after about this much output, to let Ctrl-C through.
enum { BYTES_BETWEEN_SIGNAL_CHECKS = 1 << 20 };

typedef struct {
  PyObject_HEAD
  ans_decoder *decoder;
  Py_buffer dictionary;
  Py_buffer base;
  Py_buffer fed;   // The bytes last given to `feed`.
  ans_input input; // The part of `fed` that the decoder has not taken yet.
  ans_event event; // The latest event. Its `data` and `size` advance as the output is copied out.
  bool is_busy;
} Decoder;

// ---- Errors ----

// Raises ans_codec.AnsError. It returns NULL, for the caller to return.
static PyObject *raise_error(ans_status status, const char *message) {
  PyObject *module = PyImport_ImportModule("ans_codec._errors");
  if (module == NULL) return NULL;
  PyObject *error = PyObject_CallMethod(module, "AnsError", "ss", ans_status_name(status), message);
  Py_DECREF(module);
  if (error == NULL) return NULL;
  PyErr_SetObject((PyObject *)Py_TYPE(error), error);
  Py_DECREF(error);
  return NULL;
}

static PyObject *raise_decoder_error(const Decoder *self, ans_status status) {
  const char *cause = ans_decoder_message(self->decoder);
  return raise_error(status, cause[0] != '\0' ? cause : ans_status_message(status));
}

static bool check_idle(const Decoder *self) {
  if (self->is_busy) PyErr_SetString(PyExc_RuntimeError, "the decoder is in use by another call");
  return !self->is_busy;
}

// ---- Decoding ----

static void discard_output(Decoder *self) {
  self->event = (ans_event){.type = ANS_OUTPUT};
}

// Runs the decoder until it has output or stops for another reason. Needs no GIL.
static ans_status advance(Decoder *self) {
  if (self->event.size > 0) return ANS_OK;
  ans_status status = ans_decoder_next(self->decoder, &self->input, &self->event);
  if (status != ANS_OK) discard_output(self);
  return status;
}

// Moves as much of the pending output to `target` as fits, and returns its length. Needs no GIL.
static size_t take_output(Decoder *self, char *target, size_t capacity) {
  size_t length = self->event.size < capacity ? self->event.size : capacity;
  if (length == 0) return 0;
  memcpy(target, self->event.data, length);
  self->event.data += length;
  self->event.size -= length;
  self->event.position += length;
  return length;
}

// Adds about BYTES_BETWEEN_SIGNAL_CHECKS to the `*written` bytes of `target`. Needs no GIL.
static ans_status decode_some(Decoder *self, char *target, size_t capacity, size_t *written) {
  size_t start = *written;
  while (*written - start < BYTES_BETWEEN_SIGNAL_CHECKS) {
    ans_status status = advance(self);
    if (status != ANS_OK || self->event.type == ANS_END) return status;
    if (*written == capacity) return ANS_OUTPUT_LIMIT;
    *written += take_output(self, target + *written, capacity - *written);
  }
  return ANS_OK;
}

// Decodes chunk by chunk, and stops early with an exception set if a signal handler raises one.
static ans_status decode_in_steps(Decoder *self, const Py_buffer *data, char *target, size_t capacity,
                                  size_t *written) {
  ans_decoder_reset(self->decoder);
  discard_output(self);
  self->input = (ans_input){.data = data->buf, .size = (size_t)data->len, .last = true};
  ans_status status = ANS_OK;
  while (status == ANS_OK && self->event.type != ANS_END && PyErr_CheckSignals() == 0) {
    PyThreadState *thread = PyEval_SaveThread();
    status = decode_some(self, target, capacity, written);
    PyEval_RestoreThread(thread);
  }
  self->input = (ans_input){0};
  return status;
}

// Decodes straight into `target`. That saves a copy, but cannot be interrupted.
static ans_status decode_at_once(Decoder *self, const Py_buffer *data, char *target, size_t capacity,
                                 size_t *written) {
  PyThreadState *thread = PyEval_SaveThread();
  ans_status status =
      ans_decoder_decompress(self->decoder, target, capacity, written, data->buf, (size_t)data->len);
  PyEval_RestoreThread(thread);
  return status;
}

// Decodes all of `data` into `target`. Returns the length of the output, or -1 with an exception set.
static Py_ssize_t decode_all(Decoder *self, const Py_buffer *data, char *target, Py_ssize_t capacity) {
  if (!check_idle(self)) return -1;
  self->is_busy = true;
  size_t written = 0;
  ans_status status = capacity <= BYTES_BETWEEN_SIGNAL_CHECKS
                          ? decode_at_once(self, data, target, (size_t)capacity, &written)
                          : decode_in_steps(self, data, target, (size_t)capacity, &written);
  self->is_busy = false;
  if (status != ANS_OK) raise_decoder_error(self, status);
  return PyErr_Occurred() ? -1 : (Py_ssize_t)written;
}

// ---- Methods for whole inputs ----

static PyObject *decoder_decompress(PyObject *object, PyObject *args) {
  Py_buffer data;
  Py_ssize_t size = 0;
  if (!PyArg_ParseTuple(args, "y*n", &data, &size)) return NULL;
  PyObject *output = PyBytes_FromStringAndSize(NULL, size);
  Py_ssize_t written = output ? decode_all((Decoder *)object, &data, PyBytes_AsString(output), size) : -1;
  PyBuffer_Release(&data);
  if (written == size) return output;
  Py_XDECREF(output);
  // The rest of `output` is uninitialised memory, which must not reach the caller.
  return written < 0 ? NULL : raise_error(ANS_INVALID_INPUT, "the input changed while it was being read");
}

static PyObject *decoder_decompress_into(PyObject *object, PyObject *args) {
  Py_buffer data;
  Py_buffer target;
  if (!PyArg_ParseTuple(args, "y*w*", &data, &target)) return NULL;
  Py_ssize_t written = decode_all((Decoder *)object, &data, target.buf, target.len);
  PyBuffer_Release(&data);
  PyBuffer_Release(&target);
  return written < 0 ? NULL : PyLong_FromSsize_t(written);
}

// ---- Methods for streams ----

static PyObject *decoder_feed(PyObject *object, PyObject *data) {
  Decoder *self = (Decoder *)object;
  if (!check_idle(self)) return NULL;
  self->input = (ans_input){0};
  PyBuffer_Release(&self->fed);
  if (PyObject_GetBuffer(data, &self->fed, PyBUF_SIMPLE) < 0) return NULL;
  self->input = (ans_input){.data = self->fed.buf, .size = (size_t)self->fed.len, .last = self->fed.len == 0};
  Py_RETURN_NONE;
}

static PyObject *decoder_advance(PyObject *object, PyObject *Py_UNUSED(args)) {
  Decoder *self = (Decoder *)object;
  if (!check_idle(self)) return NULL;
  if (self->event.size == 0) {
    self->is_busy = true;
    PyThreadState *thread = PyEval_SaveThread();
    ans_status status = advance(self);
    PyEval_RestoreThread(thread);
    self->is_busy = false;
    if (status != ANS_OK) return raise_decoder_error(self, status);
  }
  const ans_event *event = &self->event;
  return Py_BuildValue("iKKn", (int)event->type, (unsigned long long)event->position,
                       (unsigned long long)event->input_position, (Py_ssize_t)event->input_hint);
}

static PyObject *decoder_take(PyObject *object, PyObject *buffer) {
  Decoder *self = (Decoder *)object;
  Py_buffer target;
  if (!check_idle(self) || PyObject_GetBuffer(buffer, &target, PyBUF_WRITABLE) < 0) return NULL;
  size_t length = take_output(self, target.buf, (size_t)target.len);
  PyBuffer_Release(&target);
  return PyLong_FromSize_t(length);
}

static PyObject *decoder_seek(PyObject *object, PyObject *position) {
  Decoder *self = (Decoder *)object;
  unsigned long long start = PyLong_AsUnsignedLongLong(position);
  if (PyErr_Occurred() || !check_idle(self)) return NULL;
  ans_status status = ans_decoder_set_range(self->decoder, start, ANS_TO_END);
  discard_output(self);
  if (status != ANS_OK) return raise_decoder_error(self, status);
  Py_RETURN_NONE;
}

// ---- The type ----

// Leaves `view` empty for None. Otherwise `*bytes` is not NULL, which to the decoder would mean "none".
static bool view_reference(PyObject *object, Py_buffer *view, const void **bytes, size_t *size) {
  if (object == Py_None) return true;
  if (PyObject_GetBuffer(object, view, PyBUF_SIMPLE) < 0) return false;
  *bytes = view->len > 0 ? view->buf : "";
  *size = (size_t)view->len;
  return true;
}

static bool create_decoder(Decoder *self, PyObject *args) {
  PyObject *dictionary = NULL;
  PyObject *base = NULL;
  unsigned long long max_window = 0;
  int seekable = 0;
  if (!PyArg_ParseTuple(args, "OOKp", &dictionary, &base, &max_window, &seekable)) return false;

  ans_options options = {.max_window = max_window == 0 ? ANS_LIMIT_ZERO : max_window, .seekable = seekable != 0};
  if (!view_reference(dictionary, &self->dictionary, &options.dictionary, &options.dictionary_size) ||
      !view_reference(base, &self->base, &options.base, &options.base_size)) {
    return false;
  }
  PyThreadState *thread = PyEval_SaveThread();
  ans_status status = ans_decoder_create(&self->decoder, &options);
  PyEval_RestoreThread(thread);
  if (status != ANS_OK) {
    raise_error(status, status == ANS_CORRUPT ? "the dictionary is damaged" : ans_status_message(status));
  }
  return status == ANS_OK;
}

static PyObject *decoder_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
  PyObject *object = PyType_GenericAlloc(type, 0);
  if (object != NULL && !create_decoder((Decoder *)object, args)) Py_CLEAR(object);
  return object;
}

static void decoder_dealloc(PyObject *object) {
  Decoder *self = (Decoder *)object;
  PyTypeObject *type = Py_TYPE(object);
  ans_decoder_destroy(self->decoder);
  PyBuffer_Release(&self->dictionary);
  PyBuffer_Release(&self->base);
  PyBuffer_Release(&self->fed);
  PyObject_Free(object);
  Py_DECREF(type);
}

static PyMethodDef decoder_methods[] = {
    {"decompress", decoder_decompress, METH_VARARGS, NULL},
    {"decompress_into", decoder_decompress_into, METH_VARARGS, NULL},
    {"feed", decoder_feed, METH_O, NULL},
    {"advance", decoder_advance, METH_NOARGS, NULL},
    {"take", decoder_take, METH_O, NULL},
    {"seek", decoder_seek, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot decoder_slots[] = {
    {Py_tp_new, (void *)decoder_new},
    {Py_tp_dealloc, (void *)decoder_dealloc},
    {Py_tp_methods, decoder_methods},
    {0, NULL},
};

static PyType_Spec decoder_spec = {
    .name = "ans_codec._native.Decoder",
    .basicsize = sizeof(Decoder),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = decoder_slots,
};

// ---- The module ----

static PyObject *decompressed_size(PyObject *Py_UNUSED(module), PyObject *buffer) {
  Py_buffer data;
  if (PyObject_GetBuffer(buffer, &data, PyBUF_SIMPLE) < 0) return NULL;
  uint64_t size = 0;
  ans_status status = ans_decompressed_size(data.buf, (size_t)data.len, &size);
  PyBuffer_Release(&data);
  return status == ANS_OK ? PyLong_FromUnsignedLongLong(size) : raise_error(status, ans_status_message(status));
}

static int initialise_module(PyObject *module) {
  PyObject *type = PyType_FromSpec(&decoder_spec);
  if (type == NULL) return -1;
  bool failed = PyModule_AddObjectRef(module, "Decoder", type) < 0 ||
                PyModule_AddIntConstant(module, "OUTPUT", ANS_OUTPUT) < 0 ||
                PyModule_AddIntConstant(module, "END", ANS_END) < 0;
  Py_DECREF(type);
  return failed ? -1 : 0;
}

static PyMethodDef module_methods[] = {
    {"decompressed_size", decompressed_size, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef_Slot module_slots[] = {
    {Py_mod_exec, (void *)initialise_module},
    {0, NULL},
};

static PyModuleDef module_definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "ans_codec._native",
    .m_methods = module_methods,
    .m_slots = module_slots,
};

PyMODINIT_FUNC PyInit__native(void) {
  return PyModuleDef_Init(&module_definition);
}
