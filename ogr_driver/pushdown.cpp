#include "pushdown.h"

#include <ogr_swq.h>

#include <algorithm>
#include <map>

namespace fractmap
{
namespace
{

void findTerms(swq_expr_node *node, std::vector<swq_expr_node *> &terms)
{
    if (node->eNodeType != SNT_OPERATION || node->nOperation != SWQ_AND)
        return terms.push_back(node);
    for (int i = 0; i < node->nSubExprCount; i++)
        findTerms(node->papoSubExpr[i], terms);
}

void findFields(const swq_expr_node *node, std::vector<int> &fields)
{
    if (node->eNodeType == SNT_COLUMN)
        fields.push_back(node->field_index);
    for (int i = 0; i < node->nSubExprCount; i++)
        findFields(node->papoSubExpr[i], fields);
}

// "column op whole numbers" in the source's spelling, or nothing for any other term.
std::string sourceCondition(const swq_expr_node &term, const Schema &schema, OGRLayer &source)
{
    static const std::map<int, const char *> operators = {{SWQ_EQ, " = "},  {SWQ_LT, " < "},
                                                          {SWQ_GT, " > "},  {SWQ_LE, " <= "},
                                                          {SWQ_GE, " >= "}, {SWQ_IN, " IN "}};
    const auto isWhole = [](const swq_expr_node *node, swq_node_type type) {
        return node->eNodeType == type && SWQ_IS_INTEGER(node->field_type) && !node->is_null;
    };
    if (term.eNodeType != SNT_OPERATION || !operators.count(term.nOperation) ||
        !isWhole(term.papoSubExpr[0], SNT_COLUMN))
        return "";
    std::string values;
    for (int i = 1; i < term.nSubExprCount; i++) {
        if (!isWhole(term.papoSubExpr[i], SNT_CONSTANT))
            return "";
        values += (i > 1 ? "," : "") + std::to_string(term.papoSubExpr[i]->int_value);
    }
    const int field = term.papoSubExpr[0]->field_index;
    const OGRFeatureDefn &fields = *source.GetLayerDefn();
    const std::string name = field ? fields.GetFieldDefn(schema.sourceField(field))->GetNameRef() : "";
    if (field ? name.find_first_of("\"\\") != std::string::npos : fields.GetFieldIndex("FID") >= 0)
        return "";
    return (field ? "\"" + name + "\"" : fidColumn(source)) + operators.at(term.nOperation) + "(" + values +
           ")";
}

} // namespace

Pushdown::Pushdown(OGRFeatureQuery *query, const Schema &schema, OGRLayer &source)
{
    std::vector<swq_expr_node *> terms;
    if (query)
        findTerms(static_cast<swq_expr_node *>(query->GetSWQExpr()), terms);
    for (swq_expr_node *term : terms) {
        std::vector<int> read;
        findFields(term, read);
        std::copy_if(read.begin(), read.end(), std::back_inserter(fields),
                     [&](int field) { return field < schema.definition()->GetFieldCount(); });
        if (!std::all_of(read.begin(), read.end(), [&](int field) { return schema.isInherited(field); }))
            continue;
        const std::string forSource = sourceCondition(*term, schema, source);
        condition += (condition.empty() || forSource.empty() ? "" : " AND ") + forSource;
        const std::unique_ptr<char, decltype(&VSIFree)> text(term->Unparse(nullptr, '"'), VSIFree);
        const CPLErrorStateBackuper keep;
        const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
        auto test = std::make_unique<OGRFeatureQuery>();
        if (text && test->Compile(schema.definition(), text.get()) == OGRERR_NONE)
            tests.push_back(std::move(test));
    }
}

bool Pushdown::admits(OGRFeature &inherited) const
{
    return std::all_of(tests.begin(), tests.end(),
                       [&](const auto &test) { return test->Evaluate(&inherited); });
}

} // namespace fractmap
