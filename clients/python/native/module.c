/* kafka_lzw._native: the loops as Python sees them. kafka_lzw._plain documents each name. */

#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030A0000
#include <Python.h>

#include "core.h"

/* Other threads run during a call with this many bytes. On fewer, changing over costs more. */
enum { LONG_INPUT = 1 << 16, MAX_TABLES = 5 };

#define RUN(size, statement)                                                                       \
    do {                                                                                           \
        PyThreadState *state = (size) < LONG_INPUT ? NULL : PyEval_SaveThread();                   \
        statement;                                                                                 \
        if (state != NULL) {                                                                       \
            PyEval_RestoreThread(state);                                                           \
        }                                                                                          \
    } while (0)

typedef struct {
    const uint8_t *bytes;
    size_t size;
} Bytes;

/* A Decoder or an Encoder. It owns a copy of each table, and never changes. */
typedef struct {
    PyObject_HEAD
    uint8_t header[HEADER_BYTES];
    void *copies[MAX_TABLES];
    union {
        DecodingTables decoding;
        EncodingTables encoding;
    };
} Coder;

static int to_bytes(PyObject *object, void *result)
{
    char *bytes;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(object, &bytes, &size) < 0) {
        return 0;
    }
    *(Bytes *)result = (Bytes){(const uint8_t *)bytes, (size_t)size};
    return 1;
}

static bool require(bool condition, const char *problem)
{
    if (!condition && !PyErr_Occurred()) {
        PyErr_SetString(PyExc_ValueError, problem);
    }
    return condition;
}

static void raise_refusal(Status status, size_t limit)
{
    static const char *const MESSAGES[] = {
        [CUT_SHORT] = "The frame is cut short.",
        [BAD_REPEAT] = "The frame is cut short, or has a repeat out of range.",
        [BAD_CODE] = "The frame has a code that names no entry, or goes past the record's length.",
        [BAD_PADDING] = "The frame has more than zero padding after its last code.",
    };
    PyObject *errors = PyImport_ImportModule("kafka_lzw._errors");
    if (errors == NULL) {
        return;
    }
    PyObject *error = status == TOO_LARGE
                          ? PyObject_CallMethod(errors, "too_large", "n", (Py_ssize_t)limit)
                          : PyObject_CallMethod(errors, "MalformedError", "s", MESSAGES[status]);
    if (error != NULL) {
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
        Py_DECREF(error);
    }
    Py_DECREF(errors);
}

/* Closes the buffer, and returns its bytes or raises. */
static PyObject *finish(Status status, Buffer *out, size_t limit)
{
    PyObject *result = NULL;
    if (status == OK) {
        result = PyBytes_FromStringAndSize((const char *)out->bytes, (Py_ssize_t)out->length);
    } else if (status == NO_MEMORY) {
        PyErr_NoMemory();
    } else {
        raise_refusal(status, limit);
    }
    buffer_close(out);
    return result;
}

/* The first table is the map. The last is a text, and gets slack for wide loads. */
static Coder *new_coder(PyTypeObject *type, Bytes header, const Bytes *tables)
{
    if (!require(header.size == HEADER_BYTES && tables[0].size == 256, "bad header or map")) {
        return NULL;
    }
    Coder *self = (Coder *)PyType_GenericAlloc(type, 0);
    if (self == NULL) {
        return NULL;
    }
    memcpy(self->header, header.bytes, HEADER_BYTES);
    for (int index = 0; index < MAX_TABLES; index++) {
        size_t slack = index == MAX_TABLES - 1 ? SLACK : 0;
        self->copies[index] = PyMem_Calloc(tables[index].size + slack, 1);
        if (self->copies[index] == NULL) {
            Py_DECREF(self);
            return (Coder *)PyErr_NoMemory();
        }
        memcpy(self->copies[index], tables[index].bytes, tables[index].size);
    }
    return self;
}

static PyObject *if_sound(Coder *self, bool sound)
{
    if (!require(sound, "the tables lead outside themselves")) {
        Py_CLEAR(self);
    }
    return (PyObject *)self;
}

static void coder_dealloc(PyObject *self)
{
    for (int index = 0; index < MAX_TABLES; index++) {
        PyMem_Free(((Coder *)self)->copies[index]);
    }
    PyTypeObject *type = Py_TYPE(self);
    PyObject_Free(self);
    Py_DECREF(type);
}

static PyObject *decoder_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    Bytes header, given[MAX_TABLES];
    if (!PyArg_ParseTuple(args, "O&O&O&O&O&O&", to_bytes, &header, to_bytes, given, to_bytes,
                          given + 1, to_bytes, given + 2, to_bytes, given + 3, to_bytes,
                          given + 4)) {
        return NULL;
    }
    Coder *self = new_coder(type, header, given);
    if (self == NULL) {
        return NULL;
    }
    void **copies = self->copies;
    self->decoding = (DecodingTables){.map = copies[0], .groups = copies[1], .steps = copies[2],
                                      .phrases = copies[3], .text = copies[4]};
    size_t slots = given[2].size / 2;
    return if_sound(self, given[3].size / 4 == slots && check_decoding(&self->decoding,
                                                        given[1].size / 4, slots, given[4].size));
}

static PyObject *decoder_decode(PyObject *object, PyObject *const *args, Py_ssize_t count)
{
    Coder *self = (Coder *)object;
    Bytes frame;
    if (!require(count == 2, "expected a value and a limit")) {
        return NULL;
    }
    if (!PyBytes_Check(args[0]) || !to_bytes(args[0], &frame) || frame.size < HEADER_BYTES ||
        memcmp(frame.bytes, self->header, HEADER_BYTES) != 0) {
        Py_RETURN_NONE;
    }
    size_t limit = PyLong_AsSize_t(args[1]);
    if (!require(limit <= MAX_RECORD, "the limit is too high")) {
        return NULL;
    }
    Buffer out;
    Status status;
    buffer_open(&out);
    RUN(frame.size, status = decode(&self->decoding, frame.bytes + HEADER_BYTES,
                                    frame.size - HEADER_BYTES, limit, &out));
    return finish(status, &out, limit);
}

static PyObject *encoder_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    Bytes header, given[MAX_TABLES];
    int repeats;
    if (!PyArg_ParseTuple(args, "O&O&O&O&O&O&p", to_bytes, &header, to_bytes, given, to_bytes,
                          given + 1, to_bytes, given + 2, to_bytes, given + 3, to_bytes, given + 4,
                          &repeats)) {
        return NULL;
    }
    Coder *self = new_coder(type, header, given);
    if (self == NULL) {
        return NULL;
    }
    void **copies = self->copies;
    self->encoding = (EncodingTables){.map = copies[0], .trees = copies[1], .slots = copies[2],
                                      .codes = copies[3], .labels = copies[4], .repeats = repeats};
    size_t entries = given[4].size;
    return if_sound(self, given[3].size / 8 == entries && check_encoding(&self->encoding,
                                              given[1].size / 32, given[2].size / 8, entries));
}

static PyObject *encoder_encode(PyObject *object, PyObject *argument)
{
    Coder *self = (Coder *)object;
    Bytes record;
    if (!to_bytes(argument, &record) || !require(record.size <= MAX_RECORD, "too long a record")) {
        return NULL;
    }
    Buffer out;
    Status status;
    buffer_open(&out);
    memcpy(out.bytes, self->header, out.length = HEADER_BYTES);
    RUN(record.size, status = encode(&self->encoding, record.bytes, record.size, &out));
    if (status == TOO_LARGE) {
        buffer_close(&out);
        Py_RETURN_NONE;
    }
    return finish(status, &out, 0);
}

static PyObject *call_decode_classic(PyObject *Py_UNUSED(module), PyObject *args)
{
    Bytes codes;
    int bits, length;
    if (!PyArg_ParseTuple(args, "O&ii", to_bytes, &codes, &bits, &length) ||
        !require(bits >= 9 && bits <= 20 && length >= 0 && length <= MAX_RECORD, "out of range")) {
        return NULL;
    }
    Buffer out;
    Status status;
    buffer_open(&out);
    RUN(length,
        status = decode_classic(codes.bytes, codes.size, (unsigned)bits, (size_t)length, &out));
    return finish(status, &out, 0);
}

static PyObject *call_encode_classic(PyObject *Py_UNUSED(module), PyObject *args)
{
    Bytes record;
    int bits;
    if (!PyArg_ParseTuple(args, "O&i", to_bytes, &record, &bits) ||
        !require(bits >= 9 && bits <= 20 && record.size <= MAX_RECORD, "out of range")) {
        return NULL;
    }
    Buffer out;
    Status status;
    buffer_open(&out);
    RUN(record.size, status = encode_classic(record.bytes, record.size, (unsigned)bits, &out));
    return finish(status, &out, 0);
}

static PyObject *call_classic_may_beat(PyObject *Py_UNUSED(module), PyObject *const *args,
                                       Py_ssize_t count)
{
    Bytes record;
    if (!require(count == 2, "expected a record and a size") || !to_bytes(args[0], &record)) {
        return NULL;
    }
    size_t size = PyLong_AsSize_t(args[1]);
    if (!require(size <= MAX_RECORD, "the size is too high")) {
        return NULL;
    }
    return PyBool_FromLong(classic_may_beat(record.bytes, record.size, size));
}

/* By n and a byte: the CRC's remainder for that byte and n zero bytes. Filled at import. */
static uint32_t remainders[8][256];

static void fill_remainders(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int bit = 0; bit < 64; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0x82F63B78) : 0);
            if (bit % 8 == 7) {
                remainders[bit / 8][byte] = crc;
            }
        }
    }
}

static PyObject *call_crc32c(PyObject *Py_UNUSED(module), PyObject *argument)
{
    Bytes data;
    if (!to_bytes(argument, &data)) {
        return NULL;
    }
    uint32_t crc = UINT32_MAX;
    size_t position = 0;
    for (; position + 8 <= data.size; position += 8) {
        uint64_t word = load(data.bytes + position) ^ crc;
        crc = 0;
        for (int index = 0; index < 8; index++) {
            crc ^= remainders[7 - index][word >> 8 * index & 255];
        }
    }
    for (; position < data.size; position++) {
        crc = crc >> 8 ^ remainders[0][(crc ^ data.bytes[position]) & 255];
    }
    uint8_t stored[8];
    store(stored, __builtin_bswap32(~crc));
    return PyBytes_FromStringAndSize((const char *)stored, 4);
}

#define FAST(function) (PyCFunction)(void (*)(void))(function), METH_FASTCALL

static PyMethodDef decoder_methods[] = {{"decode", FAST(decoder_decode), NULL}, {0}};
static PyMethodDef encoder_methods[] = {{"encode", encoder_encode, METH_O, NULL}, {0}};
static PyMethodDef functions[] = {
    {"decode_classic", call_decode_classic, METH_VARARGS, NULL},
    {"encode_classic", call_encode_classic, METH_VARARGS, NULL},
    {"classic_may_beat", FAST(call_classic_may_beat), NULL},
    {"crc32c", call_crc32c, METH_O, NULL},
    {0},
};

static bool add_type(PyObject *module, const char *name, newfunc make, PyMethodDef *methods)
{
    PyType_Slot slots[] = {
        {Py_tp_new, make}, {Py_tp_dealloc, coder_dealloc}, {Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {name, sizeof(Coder), 0, Py_TPFLAGS_DEFAULT, slots};
    PyObject *type = PyType_FromSpec(&spec);
    bool added = type != NULL && PyModule_AddType(module, (PyTypeObject *)type) == 0;
    Py_XDECREF(type);
    return added;
}

PyMODINIT_FUNC PyInit__native(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "kafka_lzw._native",
                                     .m_size = -1, .m_methods = functions};
    fill_remainders();
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL &&
        !(add_type(module, "kafka_lzw._native.Decoder", decoder_new, decoder_methods) &&
          add_type(module, "kafka_lzw._native.Encoder", encoder_new, encoder_methods))) {
        Py_CLEAR(module);
    }
    return module;
}
