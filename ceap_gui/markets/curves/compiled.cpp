// The class `Curve` of plain.py, for amounts and values of limited size. Beyond those it raises OverflowError.

#include <Python.h>

#include <memory>
#include <new>

#include "convolution.hpp"

namespace {

// A slope is at most a step between two values, so a slope times an amount leaves some bits to spare.
constexpr int AMOUNT_BITS = 60, VALUE_BITS = Wide::BITS - AMOUNT_BITS - 16;
constexpr Amount GREATEST_AMOUNT = Amount(1) << AMOUNT_BITS;
constexpr int64_t ROUGHLY_COUNTED = 1000;
const Wide GREATEST_VALUE = Wide::power_of_two(VALUE_BITS), STEEPEST = GREATEST_VALUE * 4;

struct Raised {};  // Python's error is set

[[noreturn]] void fail(PyObject* kind, const char* text) {
    PyErr_SetString(kind, text);
    throw Raised();
}

[[noreturn]] void too_large() { fail(PyExc_OverflowError, "A number is too large for the compiled curve."); }

void require_fit(bool fits) {
    if (!fits) too_large();
}

bool is_within(const Wide& number, const Wide& limit) {
    return number.negative() ? !(number + limit).negative() : number <= limit;
}

struct Release {
    void operator()(PyObject* object) const { Py_DECREF(object); }
};
using Owned = std::unique_ptr<PyObject, Release>;

Owned owned(PyObject* object) {
    if (!object) throw Raised();
    return Owned(object);
}

Amount amount_from(PyObject* number) {
    long long amount = PyLong_AsLongLong(number);
    if (amount == -1 && PyErr_Occurred()) throw Raised();
    require_fit(-GREATEST_AMOUNT <= amount && amount <= GREATEST_AMOUNT);
    return amount;
}

Wide wide_from(PyObject* number) {
    Owned shift = owned(PyLong_FromLong(64)), rest = owned(PyNumber_Index(number));
    Wide wide;
    for (int i = 0; i < Wide::LIMBS; i++) {
        int overflow;
        long long last = PyLong_AsLongLongAndOverflow(rest.get(), &overflow);
        if (!overflow) {
            Wide top(last);
            std::copy(top.limbs.begin(), top.limbs.end() - i, wide.limbs.begin() + i);
            require_fit(is_within(wide, STEEPEST));
            return wide;
        }
        wide.limbs[i] = PyLong_AsUnsignedLongLongMask(rest.get());
        rest = owned(PyNumber_Rshift(rest.get(), shift.get()));
    }
    too_large();
}

Owned to_python(const Wide& wide) {
    int top = Wide::LIMBS - 1;
    uint64_t sign = wide.negative() ? UINT64_MAX : 0;
    while (top && wide.limbs[top] == sign && wide.limbs[top - 1] >> 63 == sign >> 63) top--;
    Owned shift = owned(PyLong_FromLong(64)), number = owned(PyLong_FromLongLong(int64_t(wide.limbs[top])));
    while (top--) {
        Owned shifted = owned(PyNumber_Lshift(number.get(), shift.get()));
        number = owned(PyNumber_Or(shifted.get(), owned(PyLong_FromUnsignedLongLong(wide.limbs[top])).get()));
    }
    return number;
}

PyObject* field(PyObject* tuple, Py_ssize_t index) {
    PyObject* item = PyTuple_GetItem(tuple, index);
    if (!item) throw Raised();
    return item;
}

template <typename Visit>
void for_each(PyObject* list, Visit visit) {
    if (!PyList_Check(list)) fail(PyExc_TypeError, "A list is needed.");
    for (Py_ssize_t i = 0; i < PyList_Size(list); i++) visit(PyList_GetItem(list, i));
}

struct Curve {
    PyObject_HEAD
    Pieces pieces;
    Spans spans;  // made when first needed

    const Spans& in_spans() {
        if (spans.empty()) spans = spans_of(pieces);
        return spans;
    }
};

PyTypeObject* curve_type;

// Every curve is checked here, so that nothing computed from two of them can overflow.
Owned new_curve(Pieces pieces) {
    for (const Piece& piece : pieces) {
        require_fit(-GREATEST_AMOUNT <= piece.low && piece.high <= GREATEST_AMOUNT);
        require_fit(is_within(piece.slope, STEEPEST) && is_within(piece.at(piece.low), GREATEST_VALUE) &&
                    is_within(piece.at(piece.high), GREATEST_VALUE));
    }
    pieces.shrink_to_fit();
    Owned object = owned(PyType_GenericAlloc(curve_type, 0));
    auto* curve = reinterpret_cast<Curve*>(object.get());
    new (&curve->pieces) Pieces(std::move(pieces));
    new (&curve->spans) Spans();
    return object;
}

void delete_curve(Curve* curve) {
    curve->pieces.~Pieces();
    curve->spans.~Spans();
    PyObject_Free(curve);
    Py_DECREF(reinterpret_cast<PyObject*>(curve_type));
}

Curve& curve_from(PyObject* object) {
    if (Py_TYPE(object) != curve_type) fail(PyExc_TypeError, "A compiled curve is needed.");
    return *reinterpret_cast<Curve*>(object);
}

using Arguments = PyObject* const*;

Pieces pieces_of_stretch(PyObject* stretch) {
    Amount start = amount_from(field(stretch, 0)), end = start;
    std::vector<Segment> segments;
    for_each(field(stretch, 3), [&](PyObject* segment) {
        segments.push_back({wide_from(field(segment, 0)), amount_from(field(segment, 1))});
        end += segments.back().width;
        require_fit(segments.back().width > 0 && end <= GREATEST_AMOUNT);
    });
    return pieces_of(start, wide_from(field(stretch, 2)), segments);
}

Owned of(Curve*, Arguments given) {
    std::vector<Pieces> curves;
    for_each(given[0], [&](PyObject* stretch) { curves.push_back(pieces_of_stretch(stretch)); });
    return new_curve(upper_envelope(std::move(curves)));
}

Py_ssize_t length(Curve* self) { return Py_ssize_t(self->pieces.size()); }

Owned pieces(Curve* self, Arguments) {
    Owned list = owned(PyList_New(length(self)));
    Py_ssize_t index = 0;
    for (const Piece& piece : self->pieces) {
        long long low = piece.low, high = piece.high;
        Owned slope = to_python(piece.slope), base = to_python(piece.base);
        Owned tuple = owned(Py_BuildValue("LLOO", low, high, slope.get(), base.get()));
        PyList_SetItem(list.get(), index++, tuple.release());
    }
    return list;
}

Owned extent(Curve* self, Arguments) {
    if (self->pieces.empty()) fail(PyExc_IndexError, "The curve is empty.");
    long long low = self->pieces.front().low, high = self->pieces.back().high;
    return owned(Py_BuildValue("LL", low, high));
}

Owned value_at(Curve* self, Arguments given) {
    std::optional<Wide> value = value_of(self->pieces, amount_from(given[0]));
    return value ? to_python(*value) : owned(Py_NewRef(Py_None));
}

Owned cut_to(Curve* self, Arguments given) {
    return new_curve(cut(self->pieces, amount_from(given[0]), amount_from(given[1])));
}

Owned tolled(Curve* self, Arguments given) { return new_curve(with_toll(self->pieces, wide_from(given[0]))); }

Owned work_to_add(Curve* self, Arguments given) {
    Curve& other = curve_from(given[0]);
    int64_t ours = self->in_spans().size(), theirs = other.in_spans().size();
    int64_t work = length(self) * theirs + length(&other) * ours;
    if (work > ROUGHLY_COUNTED) {
        int64_t pairs = pairs_within(self->spans, other.spans, amount_from(given[1]), amount_from(given[2]));
        int64_t for_each_span = work / ours;
        work = ours + for_each_span * (pairs / theirs) + for_each_span * (pairs % theirs) / theirs;
    }
    return owned(PyLong_FromLongLong(work));
}

Owned plus(Curve* self, Arguments given) {
    const Spans *many = &self->in_spans(), *few = &curve_from(given[0]).in_spans();
    if (many->size() < few->size()) std::swap(many, few);
    return new_curve(add(*many, *few, amount_from(given[1]), amount_from(given[2])));
}

Owned share_of(Curve* self, Arguments given) {
    return owned(PyLong_FromLongLong(best_split(self->pieces, curve_from(given[0]).pieces, amount_from(given[1]))));
}

template <Owned (*Function)(Curve*, Arguments), Py_ssize_t COUNT>
PyObject* guarded(PyObject* self, Arguments given, Py_ssize_t count) {
    try {
        if (count != COUNT) fail(PyExc_TypeError, "The number of arguments is wrong.");
        return Function(reinterpret_cast<Curve*>(self), given).release();
    } catch (const Raised&) {
        return nullptr;
    } catch (const std::bad_alloc&) {
        return PyErr_NoMemory();
    }
}

template <Owned (*Function)(Curve*, Arguments), Py_ssize_t COUNT>
PyMethodDef method(const char* name, int flags = 0) {
    auto untyped = reinterpret_cast<void (*)()>(&guarded<Function, COUNT>);
    return {name, reinterpret_cast<PyCFunction>(untyped), METH_FASTCALL | flags, nullptr};
}

PyMethodDef methods[] = {
    method<of, 1>("of", METH_STATIC),
    method<pieces, 0>("pieces"),
    method<extent, 0>("extent"),
    method<value_at, 1>("value_at"),
    method<cut_to, 2>("cut"),
    method<tolled, 1>("tolled"),
    method<work_to_add, 3>("work_to_add"),
    method<plus, 3>("plus"),
    method<share_of, 2>("share_of"),
    {},
};

PyType_Slot curve_slots[] = {
    {Py_tp_dealloc, reinterpret_cast<void*>(delete_curve)},
    {Py_sq_length, reinterpret_cast<void*>(length)},
    {Py_tp_methods, methods},
    {},
};

PyType_Spec curve_spec = {"ceap_gui.markets.curves._compiled.Curve", sizeof(Curve), 0,
                          Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION, curve_slots};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "ceap_gui.markets.curves._compiled", nullptr, -1};

}  // namespace

PyMODINIT_FUNC PyInit__compiled() {
    Owned module(PyModule_Create(&definition));
    PyObject* type = module ? PyType_FromSpec(&curve_spec) : nullptr;
    curve_type = reinterpret_cast<PyTypeObject*>(type);
    bool failed = !type || PyModule_AddObjectRef(module.get(), "Curve", type) ||
                  PyModule_AddIntConstant(module.get(), "AMOUNT_BITS", AMOUNT_BITS) ||
                  PyModule_AddIntConstant(module.get(), "VALUE_BITS", VALUE_BITS);
    return failed ? nullptr : module.release();
}
