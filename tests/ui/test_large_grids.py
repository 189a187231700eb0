from ceap_gui.ui.dialogs.form_dialog import FormDialog


def fill_in(user, command, **answers):
    user.window.commands[command].trigger()
    dialog = next(dialog for dialog in user.window.findChildren(FormDialog) if dialog.isVisible())
    for title, widget in dialog.rows.items():
        if (answer := answers.get(title.split()[0].lower())) is not None:
            (widget.setText if hasattr(widget, "setText") else widget.setCurrentText)(answer)
    user.click_button("OK", dialog)
    return dialog


def test_a_generated_feeder_opens_as_dots_and_gains_labels_on_zooming_in(user):
    dialog = fill_in(user, "generate", prosumers="1")
    assert "from 2 to" in dialog.complaint.text()
    dialog.close()
    fill_in(user, "generate", prosumers="600")
    user.until(lambda: len(user.scenario.prosumers) == 600)
    user.refocus()
    assert user.result().solver == "tree" and "Tree solver" in user.window.display.status.text()
    named = [label.lines[0] for label in user.canvas.frame.labels if label.kind == "name"]
    assert named == ["Grid"]
    user.window.navigation.find("300")
    assert user.canvas.frame.label_box("300")
    assert len(user.open_tab("Charts").viewport().children()) < 12


def test_the_solver_can_be_chosen_and_says_why_it_cannot_run(user):
    fill_in(user, "solver", spot="Tree solver", time="2,5")
    user.refocus()
    assert user.result().solver == "tree" and user.window.markets.settings.options.time_limit == 2.5
    user.drag("1", "3")
    user.until(lambda: "1–3 closes one" in user.window.results.banner.text("market"))
